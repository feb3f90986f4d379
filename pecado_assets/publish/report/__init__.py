"""The report: one HTML file, made from a protected `Publication`."""
