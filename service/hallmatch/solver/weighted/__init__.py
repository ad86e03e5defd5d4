"""Weighted matching. Every request becomes a Market, and is solved in exact integer arithmetic."""
