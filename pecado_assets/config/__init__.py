"""The typed form of `pecado.yaml`."""
