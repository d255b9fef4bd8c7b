"""How long a project takes under an allocation."""
