"""Classical processing: the baselines that the networks are measured against."""
