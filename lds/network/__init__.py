"""The Network type, geography, generators and weights."""
