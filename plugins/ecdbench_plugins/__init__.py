"""The built-in components. They are registered as text, so a command imports only those that it uses."""

from ecdbench import Register, hookimpl


def _register_all(register: Register, folder: str, **targets: str) -> None:
    for name, target in targets.items():
        register(name, f"{__name__}.{folder}.{target}")


@hookimpl
def register_source(register: Register) -> None:
    _register_all(
        register,
        "sources",
        planted="planted:Planted",
        sbm="sbm:Sbm",
        sbm5k="sbm:Sbm5k",
        sbm10k="sbm:Sbm10k",
        sbm20k="sbm:Sbm20k",
        sbm50k="sbm:Sbm50k",
        sbm100k="sbm:Sbm100k",
        karate="karate:Karate",
        toy_cluster="toy_cluster:ToyCluster",
        toy_star="toy_star:ToyStar",
        file="file:File",
        facebook="public:Facebook",
        lastfm="public:LastFm",
        git="public:Git",
        twitter="public:Twitter",
        pokec="public:Pokec",
        twitter_rw="public:TwitterRw",
        reddit_rw="public:RedditRw",
        polblogs="public:PolBlogs",
        polbooks="public:PolBooks",
    )


@hookimpl
def register_opinions(register: Register) -> None:
    _register_all(
        register,
        "opinions",
        auto="auto:Auto",
        given="given:Given",
        fj="fj:FriedkinJohnsen",
        filtering="filtering:Filtering",
        extreme="extreme:Extreme",
    )


@hookimpl
def register_detector(register: Register) -> None:
    _register_all(
        register,
        "detectors",
        seeded="seeded:Seeded",
        jecho="jecho:Jecho",
        jho_appr="jho_appr:JhoAppr",
        seda="seda:Seda",
        echogae="echogae:EchoGae",
        qpeeling="qpeeling:QPeeling",
        anneal="anneal:Anneal",
        exact="exact:Exact",
    )


@hookimpl
def register_scorer(register: Register) -> None:
    _register_all(
        register,
        "scorers",
        jho="jho:Jho",
        degree="degree:Degree",
        homophily="homophily:Homophily",
        entropy="entropy:Entropy",
        attrirank="attrirank:AttriRank",
        random="random:Random",
    )


@hookimpl
def register_expander(register: Register) -> None:
    _register_all(register, "expanders", sse="sse:Sse", attrippr="attrippr:AttriPpr")


@hookimpl
def register_refiner(register: Register) -> None:
    _register_all(register, "refiners", none="none:NoRefiner", anneal="anneal:AnnealRefiner")


@hookimpl
def register_homogeneity(register: Register) -> None:
    _register_all(register, "metrics", variance="variance:Variance", mad="mad:MeanAbsoluteDeviation")


@hookimpl
def register_isolation(register: Register) -> None:
    _register_all(register, "metrics", ratio="ratio:Ratio", conductance="conductance:Conductance")
