/** The dashboard card: a panel's dots, live, and its keys. `card.py` serves and feeds it. */

/**
 * @typedef {{background: string, on: string, off: string}} Colours
 * @typedef {[number, number]} Size Width and height, in millimetres.
 * @typedef {{columns: number, rows: number, colours: {lit: Colours, unlit: Colours},
 *   dimensions: {dot: Size, dot_pitch: Size, cell_pitch: Size}}} Model
 * @typedef {{dots: string[][], text: string[], backlight: number, scene: number,
 *   colours: Colours | null}} Screen
 * @typedef {{feed: number, time: number, name: string, model: Model, screen: Screen | null,
 *   keys: string[]}} View An event of the feed. An offline panel has no screen.
 * @typedef {{translation_key?: string, translation_placeholders?: object}} Refusal
 * @typedef {{entity: string}} Config
 *
 * @typedef {object} Connection
 * @property {boolean} connected
 * @property {(event: string, listener: () => void) => void} addEventListener
 * @property {(event: string, listener: () => void) => void} removeEventListener
 * @property {(message: object) => Promise<unknown>} sendMessagePromise
 * @property {(listener: (view: View | null) => void, message: object, options: object)
 *   => Promise<() => Promise<void>>} subscribeMessage
 *
 * @typedef {object} Hass
 * @property {Connection} connection
 * @property {Record<string, {entity_id: string, platform?: string}>} entities
 * @property {(key: string, placeholders?: object) => string} localize
 * @property {(category: string, integration: string) => Promise<unknown>} loadBackendTranslation
 */

const DOMAIN = "charpanel";
const TAG = "charpanel-card";
const RETRY_MS = 1000;
// The feed sends an event at least every two seconds.
const SILENCE_MS = 5000;
const REFUSAL_MS = 6000;
const DOT_COLUMNS = 5;
const DOT_ROWS = 8;
const MARGIN_MM = 2.5;
const ALL_DOTS = "1f".repeat(DOT_ROWS);
const ICONS = {
  back: "arrow-u-left-top",
  previous: "chevron-up",
  next: "chevron-down",
  select: "check",
};
/** @type {Record<string, string>} */
const KEYBOARD = {
  ArrowUp: "previous",
  ArrowLeft: "previous",
  ArrowDown: "next",
  ArrowRight: "next",
  Enter: "select",
  Backspace: "back",
};
const BUTTONS = Object.entries(ICONS).map(
  ([key, icon]) => `<button id="${key}" hidden><ha-icon icon="mdi:${icon}"></ha-icon></button>`,
);
const HTML = `
  <style>
    :host { display: block; }
    ha-card { position: relative; padding: 12px; }
    svg { display: block; width: 100%; max-height: 240px; border-radius: 6px; }
    svg:not([viewBox]) { display: none; }
    #text {
      position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%);
    }
    #keys { display: flex; gap: 8px; }
    button {
      flex: 1; min-width: 0; height: 44px; margin-top: 12px; padding: 0; cursor: pointer;
      border: 0; border-radius: 8px; touch-action: manipulation;
      color: var(--primary-text-color); background: var(--secondary-background-color);
    }
    button:active { background: var(--divider-color); }
    button[aria-disabled="true"] { opacity: 0.4; cursor: not-allowed; }
    :focus-visible { outline: 2px solid var(--primary-color); outline-offset: 2px; }
    #status { color: var(--primary-text-color); text-align: center; overflow-wrap: anywhere; }
    #status:not(:empty) { padding-top: 8px; }
  </style>
  <ha-card>
    <div id="display" role="group" tabindex="0">
      <svg id="glass" aria-hidden="true"><path id="off"/><path id="on"/></svg>
      <div id="text"></div>
    </div>
    <div id="keys">${BUTTONS.join("")}</div>
    <div id="status" role="status"></div>
  </ha-card>`;

/**
 * An SVG path of the dots that are on.
 * @param {string[][]} cells Each has a byte in hex for each of its rows.
 * @param {Model} model
 */
function dotPath(cells, { dimensions: { dot, dot_pitch, cell_pitch } }) {
  let path = "";
  for (const [row, line] of cells.entries()) {
    for (const [column, cell] of line.entries()) {
      for (let y = 0; y < DOT_ROWS; y++) {
        const bits = Number.parseInt(cell.slice(2 * y, 2 * y + 2), 16);
        for (let x = 0; x < DOT_COLUMNS; x++) {
          if (!((bits >> (DOT_COLUMNS - 1 - x)) & 1)) continue;
          const left = MARGIN_MM + column * cell_pitch[0] + x * dot_pitch[0];
          const top = MARGIN_MM + row * cell_pitch[1] + y * dot_pitch[1];
          path += `M${left.toFixed(2)} ${top.toFixed(2)}h${dot[0]}v${dot[1]}h${-dot[0]}z`;
        }
      }
    }
  }
  return path;
}

/**
 * The SVG's view box: all the dots, and a margin.
 * @param {Model} model
 */
function viewBox({ columns, rows, dimensions: { dot, dot_pitch, cell_pitch } }) {
  const width = (columns - 1) * cell_pitch[0] + (DOT_COLUMNS - 1) * dot_pitch[0] + dot[0];
  const height = (rows - 1) * cell_pitch[1] + (DOT_ROWS - 1) * dot_pitch[1] + dot[1];
  return `0 0 ${width + 2 * MARGIN_MM} ${height + 2 * MARGIN_MM}`;
}

/**
 * A colour of the glass. A dimmed backlight is between lit and unlit, as in the picture entity.
 * @param {keyof Colours} part
 * @param {Model} model
 * @param {Screen | null} screen
 */
function colour(part, { colours }, screen) {
  const light = Math.round(100 * ((screen?.backlight ?? 0) / 255) ** 0.45);
  /** @type {(hex: string, at: number) => number} */
  const channel = (hex, at) => Number.parseInt(hex.slice(at, at + 2), 16);
  const [lit, unlit] = [(screen?.colours ?? colours.lit)[part], colours.unlit[part]];
  // Not color-mix(), which the browsers of old wall tablets lack.
  const mixed = [1, 3, 5].map((at) =>
    Math.round((channel(lit, at) * light + channel(unlit, at) * (100 - light)) / 100),
  );
  return `rgb(${mixed.join(", ")})`;
}

/** A subscription to one panel, which starts again whenever it ends, until it is closed. */
class Feed {
  /** Counts the attempts, so that a late answer to an earlier one is known. */
  #attempt = 0;
  #timer = 0;
  /** @type {(() => Promise<void>) | undefined} */
  #unsubscribe;
  #connection;
  #entity;
  #onView;
  #onProblem;

  /**
   * @param {Connection} connection
   * @param {string} entity
   * @param {(view: View) => void} onView
   * @param {(problem: Refusal) => void} onProblem
   */
  constructor(connection, entity, onView, onProblem) {
    this.#connection = connection;
    this.#entity = entity;
    this.#onView = onView;
    this.#onProblem = onProblem;
    connection.addEventListener("ready", this.#open);
    connection.addEventListener("disconnected", this.#lost);
    this.#open();
  }

  /** End it for good. */
  close() {
    this.#connection.removeEventListener("ready", this.#open);
    this.#connection.removeEventListener("disconnected", this.#lost);
    this.#stop();
  }

  #open = async () => {
    this.#stop();
    if (!this.#connection.connected) return this.#lost();
    const attempt = this.#attempt;
    try {
      const unsubscribe = await this.#connection.subscribeMessage(
        (view) => attempt === this.#attempt && this.#receive(view),
        { type: "charpanel/card/subscribe", entity_id: this.#entity },
        // The library would try only once, and a restarting Home Assistant is not ready by then.
        { resubscribe: false },
      );
      if (attempt === this.#attempt) this.#unsubscribe = unsubscribe;
      else await unsubscribe();
    } catch (refusal) {
      if (attempt === this.#attempt) this.#retry(/** @type {Refusal} */ (refusal));
    }
  };

  /** @param {View | null} view Null if Home Assistant has ended the feed. */
  #receive(view) {
    if (!view) return this.#retry({ translation_key: "card_offline" });
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#onProblem({}), SILENCE_MS);
    this.#onView(view);
  }

  /** @param {Refusal} problem */
  #retry(problem) {
    this.#stop();
    this.#timer = setTimeout(this.#open, RETRY_MS);
    this.#onProblem(problem);
  }

  #lost = () => {
    // On the next connection, its number would be that of someone else's subscription.
    this.#unsubscribe = undefined;
    this.#stop();
    this.#onProblem({});
  };

  #stop() {
    this.#attempt++;
    clearTimeout(this.#timer);
    // It fails only if the connection has gone, and the subscription with it.
    this.#unsubscribe?.().catch(() => {});
    this.#unsubscribe = undefined;
  }
}

/** @type {(hass: Hass, entity: string) => boolean} */
const isOurs = (hass, entity) => hass.entities[entity]?.platform === DOMAIN;

// As it starts, the frontend replaces `customElements` and `HTMLElement`, and loses earlier cards.
await customElements.whenDefined("home-assistant");

/** The card. It has a feed only while it can be seen. */
class CharpanelCard extends HTMLElement {
  #root = this.attachShadow({ mode: "open" });
  #entity = "";
  #inSight = false;
  #refusalTimer = 0;
  /** @type {Hass | undefined} */
  #hass;
  /** @type {Feed | undefined} */
  #feed;
  /** @type {View | undefined} The last one, without its screen once that is out of date. */
  #view;
  /** @type {Refusal | undefined} Why there is no screen. */
  #problem;
  /** @type {Refusal | undefined} Why the last key did nothing. */
  #refusal;
  #observer = new IntersectionObserver((changes) => {
    this.#inSight = changes.at(-1)?.isIntersecting ?? false;
    this.#followIfSeen();
  });

  /** The editor's form. */
  static getConfigForm() {
    const selector = { entity: { filter: { integration: DOMAIN } } };
    return { schema: [{ name: "entity", required: true, selector }] };
  }

  /**
   * The config that the card picker starts with.
   * @param {Hass} hass
   */
  static getStubConfig(hass) {
    const ours = Object.keys(hass.entities).filter((entity) => isOurs(hass, entity));
    return { entity: ours.find((entity) => entity.startsWith("image.")) ?? ours[0] ?? "" };
  }

  constructor() {
    super();
    this.#root.innerHTML = HTML;
    for (const key of Object.keys(ICONS)) {
      this.#part(key).addEventListener("click", () => this.#press(key));
    }
    this.addEventListener("keydown", (event) => this.#onKeyboard(event));
  }

  /** @param {Partial<Config>} config */
  setConfig({ entity }) {
    if (typeof entity !== "string") throw new Error("Set entity to any entity of a panel.");
    if (entity === this.#entity) return;
    this.#entity = entity;
    this.#view = undefined;
    this.#stopFollowing();
    this.#followIfSeen();
  }

  /** @param {Hass} hass Set at every change in the home, so this must do next to nothing. */
  set hass(hass) {
    const newWords = hass.localize !== this.#hass?.localize;
    if (!this.#hass) {
      for (const part of ["selector", "exceptions"]) hass.loadBackendTranslation(part, DOMAIN);
    }
    this.#hass = hass;
    if (newWords) this.#drawWords();
    this.#followIfSeen();
  }

  /** The height, in units of 50 pixels. */
  getCardSize() {
    return 4;
  }

  /** The size in a section's grid. */
  getGridOptions() {
    return { columns: 12, min_columns: 6 };
  }

  connectedCallback() {
    this.#observer.observe(this);
    document.addEventListener("visibilitychange", this.#followIfSeen);
  }

  disconnectedCallback() {
    this.#observer.disconnect();
    document.removeEventListener("visibilitychange", this.#followIfSeen);
    this.#inSight = false;
    this.#followIfSeen();
  }

  #followIfSeen = () => {
    if (!this.#hass || !this.#inSight || document.hidden) {
      if (this.#feed) this.#stopFollowing();
      return;
    }
    this.#feed ??= new Feed(
      this.#hass.connection,
      this.#entity,
      (view) => this.#show(view, view.screen ? undefined : { translation_key: "card_offline" }),
      (problem) => this.#blank(problem),
    );
  };

  #stopFollowing() {
    this.#feed?.close();
    this.#feed = undefined;
    this.#blank();
  }

  /**
   * Show an empty glass, as old text would be taken for the present one.
   * @param {Refusal} [problem]
   */
  #blank(problem) {
    this.#show(this.#view && { ...this.#view, screen: null }, problem);
  }

  /**
   * @param {View | undefined} view
   * @param {Refusal | undefined} problem
   */
  #show(view, problem) {
    const before = this.#view;
    /** @type {(part: keyof View) => boolean} */
    const differs = (part) => JSON.stringify(view?.[part]) !== JSON.stringify(before?.[part]);
    this.#view = view;
    this.#problem = problem;
    if (!view) this.#part("glass").removeAttribute("viewBox");
    if (view && differs("model")) this.#drawGlass(view.model);
    if (view && (differs("model") || differs("screen"))) this.#drawScreen(view, before);
    this.#drawWords();
  }

  /** @param {Model} model */
  #drawGlass(model) {
    const cells = Array(model.rows).fill(Array(model.columns).fill(ALL_DOTS));
    this.#part("glass").setAttribute("viewBox", viewBox(model));
    this.#part("off").setAttribute("d", dotPath(cells, model));
  }

  /**
   * @param {View} view
   * @param {View | undefined} before
   */
  #drawScreen({ model, screen }, before) {
    this.#part("glass").style.background = colour("background", model, screen);
    this.#part("off").style.fill = colour("off", model, screen);
    this.#part("on").style.fill = colour("on", model, screen);
    this.#part("on").setAttribute("d", dotPath(screen?.dots ?? [], model));
    // Read new content aloud to someone who is on the card, but no step of a scroll or a clock.
    const aloud = this.#root.activeElement && screen?.scene !== before?.screen?.scene;
    this.#part("text").setAttribute("aria-live", aloud ? "polite" : "off");
    const rows = (screen?.text ?? []).map((row) =>
      Object.assign(document.createElement("div"), { textContent: row.trim() }),
    );
    this.#part("text").replaceChildren(...rows);
  }

  #drawWords() {
    const view = this.#view;
    this.#part("display").setAttribute("aria-label", view?.name ?? DOMAIN);
    for (const key of Object.keys(ICONS)) {
      const button = this.#part(key);
      button.hidden = !view?.keys.includes(key);
      button.title = this.#words(`selector.key.options.${key}`);
      button.setAttribute("aria-label", button.title);
      button.setAttribute("aria-disabled", String(!view?.screen));
    }
    const reason = this.#problem ?? this.#refusal;
    const key = `exceptions.${reason?.translation_key ?? "card_no_connection"}.message`;
    const status = reason ? this.#words(key, reason.translation_placeholders) : "";
    // A screen reader would repeat words that are set again.
    if (this.#part("status").textContent !== status) this.#part("status").textContent = status;
  }

  /** @param {KeyboardEvent} event */
  #onKeyboard(event) {
    const key = KEYBOARD[event.key];
    if (!key || event.altKey || event.ctrlKey || event.metaKey) return;
    // Enter on a button is a click of that button. Held down, it would also confirm what it opens.
    const held = key === "select" && event.repeat;
    if (key === "select" && !held && this.#root.activeElement?.localName === "button") return;
    if (!this.#view?.keys.includes(key)) return;
    event.preventDefault();
    if (!held) this.#press(key);
  }

  /** @param {string} key */
  async #press(key) {
    // Without a screen the card already says why, and the key must not wait to be sent later.
    if (!this.#view?.screen || !this.#hass) return;
    const message = { key, feed: this.#view.feed, seen: this.#view.time };
    this.#sayRefusal(undefined);
    try {
      await this.#hass.connection.sendMessagePromise({ type: "charpanel/card/press", ...message });
    } catch (refusal) {
      this.#sayRefusal(/** @type {Refusal} */ (refusal));
    }
  }

  /** @param {Refusal | undefined} refusal */
  #sayRefusal(refusal) {
    clearTimeout(this.#refusalTimer);
    if (refusal) this.#refusalTimer = setTimeout(() => this.#sayRefusal(undefined), REFUSAL_MS);
    this.#refusal = refusal;
    this.#drawWords();
  }

  /**
   * A text from the integration's translations.
   * @param {string} key
   * @param {object} [placeholders]
   */
  #words(key, placeholders) {
    return this.#hass?.localize(`component.${DOMAIN}.${key}`, placeholders ?? {}) ?? "";
  }

  /** @param {string} id */
  #part(id) {
    return /** @type {HTMLElement} */ (this.#root.getElementById(id));
  }
}

// After an update with no reload of the page, the module can be loaded under two addresses.
if (!window.customElements.get(TAG)) {
  window.customElements.define(TAG, CharpanelCard);
  const page = /** @type {{customCards?: object[]}} */ (window);
  page.customCards ??= [];
  page.customCards.push({
    type: TAG,
    name: "charpanel",
    description: "A character LCD, live and with its keys",
    preview: true,
    /** @type {(hass: Hass, entity: string) => object | null} */
    getEntitySuggestion: (hass, entity) =>
      isOurs(hass, entity) ? { config: { type: `custom:${TAG}`, entity } } : null,
  });
}
