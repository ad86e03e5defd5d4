"""Answers as tables: CSV, xlsx, text for people and DataFrames."""
