# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/shugart,floppy-bus.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Floppy drives on GPIO lines

maintainers:
  - The Shugart maintainers <shugart@example.org>

description:
  A 34-pin floppy cable whose signals reach GPIO lines through buffers. A line
  is active when its signal is asserted, which on the cable is low. No line may
  be on a controller that sleeps, and the level of WRITE DATA must be readable.
  An optional line that the board lacks is left out, or given an empty entry.

properties:
  compatible:
    const: shugart,floppy-bus

  "#address-cells":
    const: 1

  "#size-cells":
    const: 0

  shugart,cable:
    $ref: /schemas/types.yaml#/definitions/string
    description:
      A PC's twisted cable has drives 0 and 1, each with its own motor line. A
      straight one has drives 0 to 3, which share pin 16.
    enum: [twisted, straight]
    default: twisted

  shugart,engine:
    $ref: /schemas/types.yaml#/definitions/string
    description:
      What times the pulses. With auto, the driver chooses. Without this
      property, it is spi if there is a shugart,spi, and otherwise gpio.
    enum: [auto, gpio, spi]

  shugart,spi:
    $ref: /schemas/types.yaml#/definitions/phandle
    description:
      A shugart,flux-spi device that can carry READ DATA and WRITE DATA.
      read-data-gpios and write-data-gpios then name its MISO and MOSI pins.
      Without write-data-gpios, the driver cannot see that pulses are flowing,
      and so does not write.

  pinctrl-names:
    description:
      The state that puts MISO and MOSI on the SPI controller, which then needs
      no pins of its own. If the controller has them instead, the engine must be
      spi, and nothing else may use those pins as GPIO lines.
    const: spi

  pinctrl-0: true

  select-gpios:
    description:
      Pins 10, 12, 14 and 6. A board with one select line has a straight cable
      and only drive 0, whichever of those pins the line is on.
    minItems: 1
    maxItems: 4

  density-gpios:
    description: Pin 2.
    maxItems: 1

  in-use-gpios:
    description: Pin 4, IN USE or HEAD LOAD.
    maxItems: 1

  index-gpios:
    description: Pin 8.
    maxItems: 1

  motor-gpios:
    description: Pin 16.
    maxItems: 1

  direction-gpios:
    description: Pin 18.
    maxItems: 1

  step-gpios:
    description: Pin 20.
    maxItems: 1

  write-data-gpios:
    description: Pin 22.
    maxItems: 1

  write-gate-gpios:
    description: Pin 24.
    maxItems: 1

  track0-gpios:
    description: Pin 26.
    maxItems: 1

  write-protect-gpios:
    description: Pin 28.
    maxItems: 1

  read-data-gpios:
    description: Pin 30.
    maxItems: 1

  side-gpios:
    description: Pin 32.
    maxItems: 1

  pin34-gpios:
    description: Pin 34, DISK CHANGE or READY.
    maxItems: 1

patternProperties:
  "^drive@[0-3]$":
    type: object
    description:
      A drive. What is not given is as in the generic profile, which is slow
      enough for any drive.
    additionalProperties: false

    properties:
      reg:
        description: The drive's place on the cable, and the N of /dev/fdN.
        maximum: 3

      status: true

      shugart,cylinders:
        $ref: /schemas/types.yaml#/definitions/uint32
        description: How many the head can reach.
        minimum: 35
        maximum: 84
        default: 82

      shugart,heads:
        $ref: /schemas/types.yaml#/definitions/uint32
        description: 0 if unknown.
        minimum: 0
        maximum: 2
        default: 0

      shugart,tpi:
        $ref: /schemas/types.yaml#/definitions/uint32
        description: Tracks per inch; 0 if unknown.
        enum: [0, 48, 96, 135]
        default: 0

      shugart,densities:
        $ref: /schemas/types.yaml#/definitions/string
        description: That the drive can record.
        enum: [both, double, high]
        default: both

      shugart,pin2:
        $ref: /schemas/types.yaml#/definitions/string
        description: What a low level selects.
        enum: [low-is-double, low-is-high, none, auto, three-mode]
        default: auto

      shugart,pin34:
        $ref: /schemas/types.yaml#/definitions/string
        description: What the drive reports there.
        enum: [disk-change, ready, none, auto]
        default: auto

      shugart,head-load:
        $ref: /schemas/types.yaml#/definitions/string
        description: What loads the head.
        enum: [none, select, motor, select-and-pin4, pin4]
        default: select

      shugart,in-use:
        $ref: /schemas/types.yaml#/definitions/string
        description: Whether pin 4 is to be asserted during use.
        enum: ["no", "yes"]
        default: "no"

      shugart,quiet-step:
        $ref: /schemas/types.yaml#/definitions/string
        description: Whether an outward step at track 00 is ignored.
        enum: ["no", "yes"]
        default: "no"

      shugart,step-us:
        description: Between steps.
        minimum: 3000
        maximum: 40000
        default: 6000

      shugart,reverse-us:
        description: Between steps in opposite directions.
        minimum: 3000
        maximum: 100000
        default: 18000

      shugart,settle-us:
        description: From the last step to reading or writing.
        minimum: 10000
        maximum: 100000
        default: 20000

      shugart,erase-us:
        description: From the end of a write to any other change.
        minimum: 500
        maximum: 5000
        default: 1200

      shugart,spin-up-ms:
        description: From MOTOR ON to full speed.
        minimum: 200
        maximum: 3000
        default: 500

      shugart,speed-change-ms:
        description: After a change of pin 2; 0 for a drive with one speed.
        minimum: 0
        maximum: 3000
        default: 400

      shugart,head-load-ms:
        description: For the head to load.
        minimum: 0
        maximum: 200
        default: 50

      shugart,motor-idle-ms:
        description: From the last use to stopping the motor.
        minimum: 500
        maximum: 600000
        default: 3000

      shugart,precomp-ns:
        description: Write precompensation.
        minimum: 0
        maximum: 250
        default: 125

      shugart,precomp-cylinder:
        $ref: /schemas/types.yaml#/definitions/uint32
        description: The first that gets precompensation.
        minimum: 0
        maximum: 84
        default: 40

    required:
      - reg

required:
  - compatible
  - select-gpios
  - direction-gpios
  - step-gpios
  - write-gate-gpios
  - side-gpios
  - index-gpios
  - track0-gpios
  - write-protect-gpios

anyOf:
  - required:
      - shugart,spi
  - required:
      - read-data-gpios
      - write-data-gpios

additionalProperties: false

examples:
  - |
    floppy-bus {
        compatible = "shugart,floppy-bus";
        #address-cells = <1>;
        #size-cells = <0>;
        shugart,cable = "straight";
        select-gpios = <&gpio 17 0>;
        motor-gpios = <&gpio 20 0>;
        direction-gpios = <&gpio 21 0>;
        step-gpios = <&gpio 22 0>;
        write-data-gpios = <&gpio 10 0>;
        write-gate-gpios = <&gpio 23 0>;
        side-gpios = <&gpio 24 0>;
        index-gpios = <&gpio 4 0>;
        track0-gpios = <&gpio 5 0>;
        write-protect-gpios = <&gpio 6 0>;
        read-data-gpios = <&gpio 9 0>;

        drive@0 {
            reg = <0>;
            shugart,cylinders = <40>;
            shugart,pin34 = "none";
        };
    };
