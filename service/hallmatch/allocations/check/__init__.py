"""The checker for allocations. `answer` is the way in.

It reads the request into `constraints` by its own `rules`, and into costs by its own `goals`.
Optimality is then shown by `slackness` on a network, and by `lagrangian` bounds elsewhere.
The `figures` in a reply, such as its loads and its total, are the checker's.
"""
