"""Reads extracts as agencies deliver them: each is read rightly, or refused with the cause."""
