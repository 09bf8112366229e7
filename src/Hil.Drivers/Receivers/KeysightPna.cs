using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;

namespace Hil.Drivers.Receivers;

/// <summary>Keysight PNA, ENA E5080 and Streamline analysers.</summary>
internal sealed class KeysightPna(Connection connection, SafetyLimits limits) : NetworkAnalyser(connection, limits)
{
    // An edge that comes too early must not be remembered. The E5080A lacks the setting.
    private const string DropEarlyEdges = ";:CONT:SIGN:TRIG:ATBA OFF";

    // A Streamline's rear connectors carry no trigger until they are given one.
    private const string RouteToRearConnectors =
        ";:TRIG:ROUTE:INP REAR1;:CONT:SIGN:STR:TRIG:OUTP:ROUT REAR2;:CONT:SIGN:STR:TRIG:OUTP ON";

    private string _dataQuery = "CALC1:DATA? SDATA";

    public override string? WhyNoLists =>
        Identity.Model.ToUpperInvariant() switch
        {
            ['M' or 'P', '9', '3', '7', _, 'A', ..] => $"the {Identity.Model} has no trigger output",
            ['M', '9', '8', ..] => "the triggers of a PXI analyser are not routed by this driver",
            _ => null,
        };

    protected override string Abort => "ABOR;:SENS1:SWE:MODE HOLD";

    protected override string FixedType => "CW";

    protected override string FreeTrigger => "TRIG:SOUR IMM;:SENS1:SWE:TRIG:MODE CHAN";

    // The input is level-sensitive until told otherwise.
    protected override string PointTrigger =>
        "TRIG:SOUR EXT;:TRIG:TYPE EDGE;:TRIG:SLOP POS;:TRIG:SCOP CURR;:SENS1:SWE:TRIG:MODE POIN;"
        + ":TRIG:CHAN1:AUX1 ON;:TRIG:CHAN1:AUX1:OUTP:INT POIN;:TRIG:CHAN1:AUX1:OUTP:POS AFT"
        + (IsModel("E5080A") ? "" : DropEarlyEdges)
        + (IsModel("P50") || IsModel("P93") ? RouteToRearConnectors : "");

    protected override string Start => "SENS1:SWE:MODE SING";

    protected override string DataQuery => _dataQuery;

    protected override async Task PresetAsync(Wire wire, CancellationToken cancellationToken)
    {
        await wire.CompleteAsync("SYST:FPR;:OUTP OFF", cancellationToken);
        await wire.SendAsync(
            "DISP:WIND1:STAT ON;:CALC1:PAR:DEF:EXT 'M1',S21;:DISP:WIND1:TRAC1:FEED "
                + "'M1';:SENS1:SWE:MODE HOLD;:SENS1:SWE:TYPE CW;:SENS1:AVER OFF;:OUTP OFF",
            cancellationToken
        );

        // Every PNA has the form that selects a trace, and old ones have no other. The ENA and Streamline may lack it.
        if (IsModel("N52"))
        {
            await wire.SendAsync("CALC1:PAR:SEL 'M1'", cancellationToken);
        }
        else
        {
            var catalogue = await wire.QueryAsync("SYST:MEAS:CAT? 1", cancellationToken);
            var measurement = ScpiText.Numbers(catalogue.Trim('"'), 1)[0];
            _dataQuery = FormattableString.Invariant($"CALC1:MEAS{measurement}:DATA:SDATA?");
        }
    }
}
