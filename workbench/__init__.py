"""Takt Workbench: assembly line design."""
