"""All that the engine may be told: these classes of objects, and these of their properties.

Others can save files, as a load shape's `action` does, or load libraries, as a generator's `usermodel` does.
What a later engine adds stays out until it is listed here.
"""

_OF_ANY_ELEMENT = "basefreq enabled like phases bus1 bus2 spectrum yearly daily duty"
_OF_FAULTS_AND_RATINGS = "faultrate pctperm repair normamps emergamps seasons ratings"
_OF_IMPEDANCES = """
    r x r1 x1 r0 x0 c1 c0 b1 b0 z z0 z1 z2 rmatrix xmatrix cmatrix rg xg rho rp xl lmh cuf parallel
    rcurve lcurve harm numsteps states
"""
_OF_SOURCES = """
    basekv pu angle frequency mvasc3 mvasc1 x1r1 x0r0 isc3 isc1 scantype sequence puz1 puz0 puz2 basemva
    model puzideal
"""
_OF_LINES = """
    linecode length switch geometry units spacing wires earthmodel cncables tscables linetype nphases kron
    neutral nconds cond wire h reduce cncable tscable
"""
_OF_CONDUCTORS = """
    rdc rac runits gmrac gmrunits radius radunits diam capradius k diastrand gmrstrand rstrand epsr inslayer
    diains diacable diashield tapelayer tapelap
"""
_OF_TRANSFORMERS = """
    windings wdg bus conn kv kva tap %r rneut xneut buses conns kvs kvas taps xhl xht xlt xhx xxt x12 x13 x23
    xscarray thermal n m flrise hsrise %loadloss %noloadloss normhkva emerghkva sub maxtap mintap numtaps
    subname %imag ppm_antifloat %rs bank xfmrcode xrconst leadlag wdgcurrents core rdcohms
"""
_OF_DEVICES = """
    monitoredobj monitoredterm switchedobj switchedterm action normal state lock delay reset shots type
    fusecurve ratedcurrent numfast phasefast phasedelayed groundfast grounddelayed phasetrip groundtrip
    phaseinst groundinst recloseintervals tdphfast tdgrfast tdphdelayed tdgrdelayed phasecurve groundcurve
    tdphase tdground overvoltcurve undervoltcurve kvbase 47%pickup 46baseamps 46%pickup 46isqt variable
    overtrip undertrip breakertime z1mag z1ang z0mag z0ang mphase mground distreverse npts c_array t_array
"""
_OF_LOADS = """
    kw kvar pf growth status class vminpu vmaxpu vminnorm vminemerg xfkva allocationfactor %mean %stddev
    cvrwatts cvrvars kwh kwhdays cfactor cvrcurve numcust zipv %seriesrl relweight vlowpu puxharm xrharm
"""
_OF_THE_CIRCUIT = frozenset(
    name
    for names in (
        _OF_ANY_ELEMENT,
        _OF_FAULTS_AND_RATINGS,
        _OF_IMPEDANCES,
        _OF_SOURCES,
        _OF_LINES,
        _OF_CONDUCTORS,
        _OF_TRANSFORMERS,
        _OF_DEVICES,
        _OF_LOADS,
    )
    for name in names.split()
)

_CIRCUIT = """
    circuit vsource line transformer autotrans reactor capacitor load fuse recloser relay swtcontrol
    linecode linegeometry linespacing wiredata cndata tsdata xfmrcode tcc_curve
"""
# These are not read, but they must exist, since the others may name them.
_ONLY_NAMED = "loadshape growthshape spectrum xycurve generator pvsystem storage isource"

# A load shape gets these only if its values are in kW, since the engine then takes its peak for the load.
OF_ACTUAL_SHAPES = frozenset(
    [
        "npts",
        "interval",
        "sinterval",
        "minterval",
        "hour",
        "mult",
        "pmult",
        "qmult",
        "pmax",
        "qmax",
        "useactual",
    ]
)
OF_THE_LOADS = ("allocationfactors", "cfactors", "loadmult")  # the options of Set

PROPERTIES: dict[str, frozenset[str]] = {
    **dict.fromkeys(_CIRCUIT.split(), _OF_THE_CIRCUIT),
    **dict.fromkeys(_ONLY_NAMED.split(), frozenset()),
    "energymeter": frozenset(("element", "terminal", "int_rate", "int_duration", "enabled")),
}
