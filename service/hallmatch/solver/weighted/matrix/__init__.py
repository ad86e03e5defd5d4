"""The weighted problem on a whole matrix, in floats. What these cannot settle, weighted/ does."""
