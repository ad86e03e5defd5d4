"""What all formats share: Entries, labels and cells, and the way from them to a Graph."""
