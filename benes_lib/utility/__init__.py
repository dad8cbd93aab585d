"""Model 3: a bene whose hosts rewire to raise their utility."""
