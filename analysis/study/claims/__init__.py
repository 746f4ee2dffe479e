"""The article's 24 claims, and the rules by which they are judged."""
