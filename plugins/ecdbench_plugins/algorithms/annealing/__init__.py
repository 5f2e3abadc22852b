"""The search behind the detector and the refiner ``anneal``. docs/reference/anneal.md describes it."""
