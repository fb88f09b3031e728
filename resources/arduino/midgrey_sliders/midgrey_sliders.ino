// A slider box for Midgrey: one line of readings every 5 ms, such as "512,1023,0,87".
//
// Wire the ends of each linear 10 kilohm slide potentiometer to GND and to the board's analog supply
// (5 V or 3.3 V), and its wiper to a pin below. List only pins that have a slider: an open pin
// picks up its neighbour.

const int PINS[] = {A0, A1, A2, A3, A4, A5};
const int COUNT = sizeof(PINS) / sizeof(PINS[0]);
const unsigned long PERIOD_MS = 5;

unsigned long sent = 0;

void setup() {
  Serial.begin(115200);
}

void loop() {
  // It sends whether or not anything has moved. Silence tells Midgrey that the box is gone.
  if (millis() - sent < PERIOD_MS) return;
  sent = millis();
  for (int i = 0; i < COUNT; i++) {
    analogRead(PINS[i]);  // the first reading after a change of pin holds a trace of the last pin
    Serial.print(analogRead(PINS[i]));
    Serial.print(i + 1 < COUNT ? ',' : '\n');
  }
}
