"""Methods that propose chambers."""

COMPONENTS = {
    "seeded": "seeded:Seeded",
    "jecho": "jecho:Jecho",
    "jho_appr": "jho_appr:JhoAppr",
    "seda": "seda:Seda",
    "echogae": "echogae:EchoGae",
    "qpeeling": "qpeeling:QPeeling",
    "leiden": "leiden:Leiden",
    "infomap": "infomap:Infomap",
    "eva": "eva:Eva",
    "pads": "pads:Pads",
    "census": "census:Census",
    "anneal": "anneal:Anneal",
    "exact": "exact:Exact",
    "command": "command:Command",
}
