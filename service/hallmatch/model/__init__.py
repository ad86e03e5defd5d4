"""Graphs, requests and answers as plain data. Every other layer builds on this one."""
