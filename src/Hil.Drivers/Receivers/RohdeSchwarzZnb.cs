using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;

namespace Hil.Drivers.Receivers;

/// <summary>Rohde and Schwarz ZNB, ZNA and ZVA analysers.</summary>
internal sealed class RohdeSchwarzZnb(Connection connection, SafetyLimits limits) : NetworkAnalyser(connection, limits)
{
    private const string TriggerBoard = "B91";

    private bool _hasTriggerBoard;

    // A ZVA has only a busy line on its user port, which this driver does not use.
    public override string? WhyNoLists =>
        IsModel("ZVA") ? "a ZVA has no output that pulses after each point"
        : IsModel("ZNA") && !_hasTriggerBoard ? $"a ZNA has no trigger output without option {TriggerBoard}"
        : null;

    protected override string Abort => "ABOR";

    protected override string FixedType => "POIN";

    protected override string FreeTrigger => "TRIG1:SOUR IMM";

    // A ZNA's output has no switch: choosing its interval turns it on.
    protected override string PointTrigger =>
        "TRIG1:SOUR EXT;:TRIG1:SLOP POS;:TRIG1:LINK 'POIN';"
        + (IsModel("ZNA") ? ":TRIG:CHAN1:AUX1:STYP POS;" : ":TRIG:CHAN1:AUX1 ON;")
        + ":TRIG:CHAN1:AUX1:INT POIN;:TRIG:CHAN1:AUX1:POS AFT";

    protected override string Start => "INIT1:IMM";

    protected override string DataQuery => "CALC1:DATA? SDAT";

    protected override async Task RestoreAsync(Wire wire, CancellationToken cancellationToken)
    {
        if (IsModel("ZNA"))
        {
            var options = await wire.QueryAsync("*OPT?", cancellationToken);
            _hasTriggerBoard = options.Contains(TriggerBoard, StringComparison.OrdinalIgnoreCase);
        }

        await base.RestoreAsync(wire, cancellationToken);
    }

    protected override async Task PresetAsync(Wire wire, CancellationToken cancellationToken)
    {
        await wire.CompleteAsync("*RST;:OUTP OFF", cancellationToken);
        await wire.SendAsync(IsModel("ZVA") ? "INIT:CONT OFF" : "INIT:CONT:ALL OFF", cancellationToken);
        // "CW" would be a time sweep here, which is only ever triggered as a whole.
        await wire.SendAsync(
            "CALC1:PAR:SDEF 'M1','S21';:CALC1:PAR:SEL 'M1';:SENS1:SWE:TYPE "
                + "POIN;:SENS1:AVER:STAT OFF;:SENS1:SWE:TIME:AUTO ON;:SENS1:SWE:COUN 1",
            cancellationToken
        );
    }
}
