"""What the models share: parameter checks, results, integration, graphs and ensembles."""
