// An analogue pulse sensor for stresslab: 200 timestamped samples a second, at 115200 baud.
//
// Wiring: the sensor's signal to A0, + to the board's logic supply (5V or 3.3V), - to GND.
// Each line reads `micros:1234567,ppg:512`. stresslab needs no options for it.

const uint8_t SENSOR_PIN = A0;
const uint32_t BAUD = 115200;
// A line is at most 28 bytes, so this baud rate carries up to 400 of them a second.
const uint32_t RATE_HZ = 200;
const uint32_t PERIOD_US = 1000000UL / RATE_HZ;

uint32_t due_us;

void setup() {
  Serial.begin(BAUD);
  due_us = micros();
}

void loop() {
  const uint32_t now_us = micros();
  // A signed difference stays right when micros() wraps, every 71 minutes.
  const int32_t late_us = (int32_t)(now_us - due_us);
  if (late_us < 0) {
    return;
  }
  const int sample = analogRead(SENSOR_PIN);

  // The next turn is counted from when this one was due, so printing does not slow the rate.
  // Turns that were missed altogether are skipped: the timestamps then show a gap.
  due_us += PERIOD_US * (1 + (uint32_t)late_us / PERIOD_US);

  Serial.print(F("micros:"));
  Serial.print(now_us);
  Serial.print(F(",ppg:"));
  Serial.println(sample);
}
