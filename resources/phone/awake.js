// @ts-check
// Keeps the screen on, as far as a page on plain HTTP can.

/** @type {WakeLockSentinel | undefined} */
let lock;

/** Call it on each touch, since browsers allow this only after one, and end it whenever the page is hidden. */
export async function keepAwake() {
  try {
    if (navigator.wakeLock) {
      if (!lock || lock.released) lock = await navigator.wakeLock.request("screen");
      return;
    }
    // The wake lock needs HTTPS. But a browser also stays awake for a large video, and this one is black.
    const video = /** @type {HTMLVideoElement} */ (document.querySelector("video"));
    if (!video.srcObject) {
      const canvas = Object.assign(document.createElement("canvas"), { width: 16, height: 16 });
      const paint = () => canvas.getContext("2d")?.fillRect(0, 0, 16, 16);
      paint();
      setInterval(paint, 1000);
      video.srcObject = canvas.captureStream();
    }
    if (video.paused) await video.play();
  } catch {
    // Refused, as in a power-saving mode. The next touch tries again.
  }
}
