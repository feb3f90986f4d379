"""The stages of the pipeline as plain functions, and what runs them."""
