# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/shugart,flux-spi.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Floppy flux on SPI

maintainers:
  - The Shugart maintainers <shugart@example.org>

description:
  READ DATA of a shugart,floppy-bus on MISO, and WRITE DATA on MOSI, both active
  high. The clock and the chip select are not connected. The controller must use
  DMA, and have no other device.

properties:
  compatible:
    const: shugart,flux-spi

  reg:
    maxItems: 1

  spi-max-frequency:
    minimum: 8000000

required:
  - compatible
  - reg

additionalProperties: false

examples:
  - |
    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        flux@0 {
            compatible = "shugart,flux-spi";
            reg = <0>;
            spi-max-frequency = <16000000>;
        };
    };
