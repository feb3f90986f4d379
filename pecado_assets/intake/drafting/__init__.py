"""Drafts a configuration from a folder of extracts."""
