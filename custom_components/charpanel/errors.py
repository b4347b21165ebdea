"""Errors in the user's language."""

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from .const import DOMAIN


def invalid(key: str, /, **placeholders: str) -> ServiceValidationError:
    """The error for a mistake in an action. Its text is under `exceptions` in the translations."""
    return ServiceValidationError(
        translation_domain=DOMAIN, translation_key=key, translation_placeholders=placeholders
    )


def failed(key: str, /, **placeholders: str) -> HomeAssistantError:
    """The error for an action that was right, but could not be carried out."""
    return HomeAssistantError(
        translation_domain=DOMAIN, translation_key=key, translation_placeholders=placeholders
    )


def reason_of(error: ServiceValidationError) -> str:
    """The bridge's own words for a refusal, or else the error's text."""
    return (error.translation_placeholders or {}).get("reason", str(error))
