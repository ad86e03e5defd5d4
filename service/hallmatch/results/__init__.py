"""Answers as callers see them: labels instead of numbers, and a sentence that sums them up.

The library returns these objects, and their JSON is the body of the HTTP reply. One is built only
after the checker has accepted its answer.
"""
