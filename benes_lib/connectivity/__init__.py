"""Model 2: a bene that gives its hosts new links."""
