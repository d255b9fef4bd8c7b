"""Everything that a visitor can change, as plain immutable values."""
