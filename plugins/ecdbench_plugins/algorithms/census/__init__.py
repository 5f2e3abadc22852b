"""The search behind the detector ``census``. docs/reference/census.md describes it."""
