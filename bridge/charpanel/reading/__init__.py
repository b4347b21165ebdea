"""From what people and their tools really send to clean values. Nothing behind this guesses."""
