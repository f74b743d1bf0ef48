"""The readings chosen where the Bulletin's text has a gap. A result lists those that its calculation met."""

from ringshell.codes.api2u.results import Reading

_TEXTS = {
    "uneven": ("1.2.1", "Bays or rings differ: each pairing of bay and ring is checked as if it filled the hull."),
    "varying": (
        "2.3",
        "A pressure that varies is taken as uniform: at its largest in the compartment, and at its least.",
    ),
    "step at 5": ("4.1-8", "The factor is 0.8 from M_x = 5 on, with no smoothing of the step."),
    "whole n": ("4.1-6", "n is the whole number, 2 or more, that makes 4.1-7 least."),
    "L_e": ("4.2.2", "The effective length of plate is at most the ring spacing."),
    "k": ("4.2-5, 4.4.2", "Capacities take k = 0: the end-cap force enters through the interaction of 6.3."),
    "panel cap": ("4.3-2", "The stress is capped at that of the perfect panel, 4.5-7."),
    "sparse": ("4.3.1", "From M_theta = 15 or b = 2 L_r on, stringers do not count in local axial buckling."),
    "lobes": ("4.3.2", "With N_s <= 2n, 4.1.2 applies; otherwise the larger of 4.1.2 and 4.3-3."),
    "validity": (
        "4.4",
        "Judged per mode and load: N_s > 3n, and for a bay inelastic F_cB < 1.5 F_cL; else 4.5 or 4.2.",
    ),
    "cycle": ("4.4.1", "The effective width cycles between values, and the lowest stress of the cycle is kept."),
    "alpha_xB": ("4.4.1a", "A light stringer gets no more than the 0.65 of a heavy one."),
    "rho": ("4.5-8", "Past M_theta = 8.57: the lower of the value there and the curve carried on, at most to 15."),
    "floor": ("4.5-8, 4.5-11", "A factor that the fit would take below 0.05 is held there."),
    "C_x": ("4.5-12", "Linear in M_theta from 3 to 15, and level beyond."),
    "inelastic bay": ("4.5-15", "Already inelastic: capped at F_y, with section 5 inverted for the hierarchy only."),
    "tension": ("6.2", "Each mode uses its own F_rcj, and the lower of 6.2-1 and 6.2-2 holds."),
    "both sides": ("6.3", "Under bending, 6.3 checks the compressed side and 6.2 any stretched side."),
    "K_phiL": ("Table 6.2-1", "K_phiL is 1 though f_a counts the stringers; the larger of the two ratios governs."),
    "hierarchy": ("7.1", "The hierarchy is advice, as in the examples: no capacity is divided by 1.2."),
    "non-compact": ("C7.2-1", "Applied to flanges as to flat bars; past its range the stress falls as 1/lambda^2."),
    "materials": ("7.2", "A stiffener's lower yield strength replaces F_y in the modes that it takes part in."),
    "column": ("8.2-1", "The middle branch is (0.48 + 0.37 sqrt(C_c r / K L_t)) F_phicL; any slender hull is checked."),
    "amplification": ("9.2-3", "The amplification of bending is held at 100 as f_a reaches F'_e."),
    "von Mises": ("4.1.3", "Peak shear is added to the peak membrane stresses, against F_y / FS with psi = 1."),
    "circle": ("10.3", "The limit and the arc come from C10.3-1, on which the two figures rest."),
    "stated": (
        "10",
        "Stated shapes are measured as the shell would be. A mode counts at its worst waves unless given.",
    ),
    "crooked": (
        "C10.2",
        "It acts on 4.3-1 at any M_theta, and stays 1/2 past 0.02 L_x. By 1.2.2 the hull still fails.",
    ),
    "beam-column": ("7.2.2", "Advice: moments of a beam on the shell between rigid rings, joined to f_a as in 9.2."),
    "sigma_xa": ("11.3-4, 11.3-16", "The axial stress leaves out bending, and p_sigma may be negative."),
    "K cap": ("11.3-3, 11.3-12", "K_theta above 1 raises the applied stress but not the capacity."),
    "K floor": ("11.3", "A solver's hoop stress below 5% of p R_o / t is raised to that, so that pressure is checked."),
    "outside ring": ("11.3-6", "For an outside ring R_f = R_o + h, and k_d is taken positive."),
    "psi floor": ("11.3-8", "The floor at 0 is kept, though the true mid-bay stress can be some 5% higher."),
    "shear lag": ("11.3-10b", "The plate acting with a stringer is the whole spacing, for want of shear_lag_width."),
}
READINGS = {key: Reading(*entry) for key, entry in _TEXTS.items()}
