"""A plan of somebody's own, which /v1/verify judges against a proof that it supplies itself."""
