"""The topics by name. It imports nothing, so that the command can list them at once."""

TOPICS = {
    "cpm": "The critical path",
    "pert": "Classic PERT",
    "crashing": "Crashing",
    "markov": "The Markov chain",
    "fibonacci": "The Fibonacci search",
    "levels": "Resource levels",
    "alternative": "An alternative network",
    "levelling": "Levelling",
    "earned-value": "Earned value",
}
