import pytest

from lotwise_jobs.settings import SettingError, read_settings


def test_nothing_set_and_everything_empty_give_the_documented_defaults():
    settings = read_settings({})

    assert (settings.retention_days, settings.lease_seconds) == (30, 30)
    assert (settings.max_queued, settings.max_stored_mb) == (1000, 2048)
    assert (settings.redis_url, settings.api_keys, settings.webhook_hosts) == (None, (), set())
    assert read_settings({"LOTWISE_MAX_QUEUED": "", "LOTWISE_REDIS_URL": " "}) == settings


def test_keys_come_from_the_variable_and_from_a_file_as_notepad_saves_it(tmp_path):
    (tmp_path / "keys").write_bytes(b"\xef\xbb\xbferp:two\r\n\r\nmes: with:colon\r\n")

    settings = read_settings(
        {"LOTWISE_API_KEYS": "erp:one,", "LOTWISE_API_KEYS_FILE": str(tmp_path / "keys")}
    )

    assert settings.api_keys == (("erp", "one"), ("erp", "two"), ("mes", "with:colon"))
    assert "colon" not in repr(settings)


def test_an_empty_file_of_keys_does_not_open_the_service(tmp_path):
    (tmp_path / "keys").write_text("\n")

    with pytest.raises(SettingError, match="LOTWISE_API_KEYS_FILE has no entries"):
        read_settings({"LOTWISE_API_KEYS_FILE": str(tmp_path / "keys")})


def test_webhook_hosts_are_read_without_regard_to_case():
    settings = read_settings({"LOTWISE_WEBHOOK_HOSTS": "ERP.example:443, [::1]:80"})

    assert settings.webhook_hosts == {("erp.example", 443), ("::1", 80)}


@pytest.mark.parametrize(
    ("variable", "value", "complaint"),
    [
        ("API_KEYS", "hush", "Entry 1 of LOTWISE_API_KEYS"),
        ("API_KEYS", "a:1,b c:hush", "Entry 2 of LOTWISE_API_KEYS"),
        ("API_KEYS", "a:hush,b:hush", "a and b have the same API key"),
        ("API_KEYS_FILE", "no such file", "cannot read"),
        ("REDIS_URL", "amqp://:hush@localhost", "redis:// or rediss://"),
        ("REDIS_URL", "redis://:hush@localhost:port", "redis:// or rediss://"),
        ("PUBLIC_URL", "plans.example", "http:// or https://"),
        ("WEBHOOK_HOSTS", "erp.example", "host:port"),
        ("WEBHOOK_HOSTS", "https://erp.example:443", "host:port"),
        ("WEBHOOK_SECRETS", "erp:hush!", "base64"),
        ("MAX_QUEUED", "many", "above 0"),
        ("RETENTION_DAYS", "0", "above 0"),
        ("MAX_STORED_MB", "nan", "above 0"),
        ("LEASE_SECONDS", "0.1", "at least 1"),
    ],
)
def test_a_bad_setting_is_named_and_its_secret_is_not(variable, value, complaint):
    with pytest.raises(SettingError, match=complaint) as raised:
        read_settings({f"LOTWISE_{variable}": value})

    assert "hush" not in str(raised.value)
