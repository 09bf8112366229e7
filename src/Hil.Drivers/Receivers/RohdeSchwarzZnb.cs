using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;

namespace Hil.Drivers.Receivers;

/// <summary>Rohde and Schwarz ZNB, ZNA and ZVA analysers.</summary>
internal sealed class RohdeSchwarzZnb(Connection connection, SafetyLimits limits) : NetworkAnalyser(connection, limits)
{
    protected override string Abort => "ABOR";

    protected override string FixedType => "POIN";

    protected override string FreeTrigger => "TRIG1:SOUR IMM";

    protected override string PointTrigger =>
        "TRIG1:SOUR EXT;:TRIG1:SLOP POS;:TRIG1:LINK 'POIN';:TRIG:CHAN1:AUX1 "
        + "ON;:TRIG:CHAN1:AUX1:INT POIN;:TRIG:CHAN1:AUX1:POS AFT";

    protected override string Start => "INIT1:IMM";

    protected override string DataQuery => "CALC1:DATA? SDAT";

    protected override async Task PresetAsync(Wire wire, CancellationToken cancellationToken)
    {
        await wire.CompleteAsync("*RST;:OUTP OFF", cancellationToken);
        await wire.SendAsync(
            Identity.Model.StartsWith("ZVA", StringComparison.OrdinalIgnoreCase)
                ? "INIT:CONT OFF"
                : "INIT:CONT:ALL OFF",
            cancellationToken
        );
        // "CW" would be a time sweep here, which is only ever triggered as a whole.
        await wire.SendAsync(
            "CALC1:PAR:SDEF 'M1','S21';:CALC1:PAR:SEL 'M1';:SENS1:SWE:TYPE "
                + "POIN;:SENS1:AVER:STAT OFF;:SENS1:SWE:TIME:AUTO ON;:SENS1:SWE:COUN 1",
            cancellationToken
        );
    }
}
