"""The published methods, readable, yielding their steps."""
