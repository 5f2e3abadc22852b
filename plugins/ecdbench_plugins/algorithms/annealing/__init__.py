"""The search behind the detector and the refiner ``anneal``. docs/anneal.md describes it."""
