"""What every problem builds on: graphs, schemas, the JSON reader, limits, errors and kernels."""
