"""The proof of a weighted matching: Egerváry's potentials."""
