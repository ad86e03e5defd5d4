"""From a graph and the bounds, groups and pairs that name its vertices, to an allocation request.

Nothing here knows which format they came in.
"""
