from blcc_desktop.engine.review.decision import late_payback
from blcc_desktop.engine.review.editions import WEB_SIR

__all__ = ["WEB_SIR", "late_payback"]
