"""Classical closed forms, one source or topic a file. Every function takes arrays."""

from ringshell.formulas.axisymmetric import (
    budiansky_test,
    gerard_axial_stress,
    inelastic_pressure,
    lunchick_axisymmetric,
    plastic_coefficients,
    salerno_pulos_buckling,
)
from ringshell.formulas.bay import Bay, RangeWarning
from ringshell.formulas.general import (
    blumenberg_heavy_frame,
    bodner,
    bryant,
    flugge,
    frame_with_plating,
    lunchick_general,
    zoelly,
)
from ringshell.formulas.hinged_bay import kempner_salerno
from ringshell.formulas.imperfect_frames import frame_yield_pressure, imperfect_frame
from ringshell.formulas.layered import jones, layered_tube
from ringshell.formulas.lobar import (
    bresse_bryan,
    reynolds_series,
    semi_empirical,
    von_mises,
    von_mises_simplified,
    von_sanden_tolke,
    windenburg_trilling,
)
from ringshell.formulas.lobar_inelastic import reynolds_elastic, reynolds_inelastic, reynolds_plastic
from ringshell.formulas.out_of_round import (
    frame_hoop_stress,
    galletly_bart,
    hom_frame_stress,
    kendrick_frame_stress,
    out_of_roundness,
)
from ringshell.formulas.stresses import bay_functions, plastic_hoop_ratio, pulos_salerno, von_sanden_gunther
from ringshell.formulas.tilt import (
    TiltedRing,
    ring_local_buckling,
    tilt_stresses,
    twisted_ring,
    wenk_kennard,
    wenk_kennard_buckling,
)
from ringshell.formulas.yielding import thick_wall_yield, yield_pressure
from ringshell.model.materials.curves import bilinear, ramberg_osgood, tabulated

__all__ = [
    "Bay",
    "RangeWarning",
    "TiltedRing",
    "bay_functions",
    "bilinear",
    "blumenberg_heavy_frame",
    "bodner",
    "bresse_bryan",
    "bryant",
    "budiansky_test",
    "flugge",
    "frame_hoop_stress",
    "frame_with_plating",
    "frame_yield_pressure",
    "galletly_bart",
    "gerard_axial_stress",
    "hom_frame_stress",
    "imperfect_frame",
    "inelastic_pressure",
    "jones",
    "kempner_salerno",
    "kendrick_frame_stress",
    "layered_tube",
    "lunchick_axisymmetric",
    "lunchick_general",
    "out_of_roundness",
    "plastic_coefficients",
    "plastic_hoop_ratio",
    "pulos_salerno",
    "ramberg_osgood",
    "reynolds_elastic",
    "reynolds_inelastic",
    "reynolds_plastic",
    "reynolds_series",
    "ring_local_buckling",
    "salerno_pulos_buckling",
    "semi_empirical",
    "tabulated",
    "thick_wall_yield",
    "tilt_stresses",
    "twisted_ring",
    "von_mises",
    "von_mises_simplified",
    "von_sanden_gunther",
    "von_sanden_tolke",
    "wenk_kennard",
    "wenk_kennard_buckling",
    "windenburg_trilling",
    "yield_pressure",
    "zoelly",
]
