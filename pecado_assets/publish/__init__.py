"""What leaves the office: the report and releases, under disclosure control."""
