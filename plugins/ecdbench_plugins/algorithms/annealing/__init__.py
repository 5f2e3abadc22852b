"""The search behind the detector and the refiner ``anneal``. docs/reference/anneal.md describes it.

Starts at extreme nodes of low degree are part of the search, and peeling does the job of max-flow
improvement. Max-flow steps (MQI and FlowImprove, with the bounds as Lagrangian terms) are left out, since
they lower the isolation by no more than the noise between seeds. Starts from the chambers of ``census`` are
left out too: they cost time, and change the isolation by under 1%.
"""
