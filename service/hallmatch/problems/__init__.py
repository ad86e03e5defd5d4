"""The table of problems, and the steps that every request goes through: parse, solve, verify."""
