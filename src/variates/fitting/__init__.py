"""From data, moments or quantiles to a distribution."""
