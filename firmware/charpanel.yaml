# Lets a charpanel bridge drive an LCD on this board's I2C bus. See docs/reference/esphome.md.
# The board knows nothing of LCDs: it only passes bytes on, so it never needs another flash.

esphome:
  # The first in which an action can reply.
  min_version: 2025.12.0

substitutions:
  # The id of the board's `i2c:` block, and the only addresses on it that the bridge may reach.
  charpanel_bus: lcd_bus
  charpanel_addresses: "0x27, 0x3f"
  # What carries the bytes. The package for a parallel LCD puts its own function here.
  charpanel_transfer: id(${charpanel_bus})->write_readv
  # Further words for the reply to the bridge's greeting, each after a space.
  charpanel_hello_words: ""

# This merges with the board's own block, and so gives it an id if it has none.
i2c:
  id: ${charpanel_bus}

globals:
  # Each connection gets a higher ticket. The session is the highest that has drawn, or 0.
  - { id: charpanel_ticket, type: int }
  - { id: charpanel_session, type: int }
  - { id: charpanel_farewell, type: std::string }
  - { id: charpanel_said_farewell, type: bool }
  - { id: charpanel_results, type: std::string }

script:
  # The steps are in hex. Each is an address, a count to write, a count to read, and the bytes to
  # write. Its result is an error code and the bytes read. Address 0 is a pause, in microseconds.
  - id: charpanel_play
    parameters: { steps: string }
    then:
      - lambda: |-
          std::vector<uint8_t> bytes;
          std::string &results = id(charpanel_results);
          results.clear();
          if (steps.size() > 2048 || steps.size() % 2 || !parse_hex(steps, bytes, steps.size() / 2)) return;
          // On a stuck bus each call takes all its time, and ten may come in one turn of the loop.
          App.feed_wdt();
          const uint32_t began = millis();
          for (size_t at = 0; at + 3 <= bytes.size() && millis() - began < 500;) {
            const uint8_t address = bytes[at], writes = bytes[at + 1], reads = bytes[at + 2];
            at += 3;
            if (address == 0) {
              delay_microseconds_safe(writes << 8 | reads);
              continue;
            }
            bool allowed = false;
            for (uint8_t one : {${charpanel_addresses}}) allowed |= one == address;
            if (!allowed || writes > 128 || reads > 32 || at + writes > bytes.size() ||
                results.size() > 1024) return;
            uint8_t result[33] = {};
            result[0] = ${charpanel_transfer}(address, bytes.data() + at, writes, result + 1, reads);
            results += format_hex(result, 1 + reads);
            at += writes;
          }

  # When the bridge falls silent, play the steps that it left. They mark the text as old.
  - id: charpanel_wait
    parameters: { seconds: int }
    then:
      - delay: !lambda return clamp<int>(seconds, 1, 3600) * 1000;
      - lambda: |-
          id(charpanel_play)->execute(id(charpanel_farewell));
          id(charpanel_said_farewell) = true;

api:
  # Keys are reported at once, and in order with the replies below.
  batch_delay: 0ms
  actions:
    # Replies with the protocol's version, the session, the uptime in seconds, the addresses
    # and a ticket.
    - action: charpanel_hello
      supports_response: status
      then:
        - api.respond:
            error_message: !lambda |-
              const std::vector<uint8_t> addresses{${charpanel_addresses}};
              return "1 " + to_string(id(charpanel_session)) + " " + to_string(millis() / 1000) +
                     " " + format_hex(addresses) + " " + to_string(++id(charpanel_ticket)) +
                     "${charpanel_hello_words}";

    # Replies with whether the farewell was played, as 00 or 01, and then the steps' results.
    # A call that a stalled connection delivers late has an old session, and gets no results.
    # Nor does a session above every ticket, as when someone tries this in Home Assistant.
    - action: charpanel_run
      supports_response: status
      variables: { session: int, steps: string, farewell: string, patience: int }
      then:
        - api.respond:
            error_message: !lambda |-
              if (session < id(charpanel_session) || session > id(charpanel_ticket)) return std::string();
              id(charpanel_session) = session;
              if (!farewell.empty() && farewell.size() <= 2048)
                id(charpanel_farewell).assign(farewell.begin(), farewell.end());
              // With `mode: restart` it would log a line at every call.
              id(charpanel_wait)->stop();
              id(charpanel_wait)->execute(patience);
              id(charpanel_play)->execute(std::string(steps.begin(), steps.end()));
              const bool said = std::exchange(id(charpanel_said_farewell), false);
              return (said ? "01" : "00") + id(charpanel_results);
