"""Answers as callers see them: labels instead of numbers, and a sentence that sums them up.

One result class defines all forms of a reply: the library's result, the HTTP body, its schema in
openapi.yaml and what /v1/verify reads. One is built only after the checker has accepted its answer.
"""
