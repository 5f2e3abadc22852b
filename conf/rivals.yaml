# @package _global_
# The rivals at their best, for the presets that rank whole answers. A preset takes this with `- /rivals`.
# Only detectors that have a parameter are given it: leiden and infomap the first, and infomap the second.
detector:
  opinion_width: ${oc.select:vars.opinion_widths.${detector._name_},0.7}
  directed: false

vars:
  opinion_widths: {leiden: 1.4, infomap: 0.7}
