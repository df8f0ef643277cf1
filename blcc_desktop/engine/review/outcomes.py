from blcc_desktop.engine.review.decision import reversals

__all__ = ["reversals"]
