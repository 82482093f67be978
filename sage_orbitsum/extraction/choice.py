from ..errors import NotCertifiedError


def certify_termwise(orbit, sections, plain_first):
    raise NotCertifiedError("no equation is certified")
