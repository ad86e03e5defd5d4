"""Marshmallow fields and schemas that the problems share. They are the source of openapi.yaml."""
