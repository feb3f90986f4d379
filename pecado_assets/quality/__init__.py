"""The gates: Great Expectations suites that judge profiles and result tables."""
