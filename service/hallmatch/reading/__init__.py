"""From bytes or Python objects to a Graph. Each format is a folder that yields Entries."""
