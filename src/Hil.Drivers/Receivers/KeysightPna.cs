using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;

namespace Hil.Drivers.Receivers;

/// <summary>Keysight PNA, ENA E5080 and Streamline analysers.</summary>
internal sealed class KeysightPna(Connection connection, SafetyLimits limits) : NetworkAnalyser(connection, limits)
{
    private string _dataQuery = "CALC1:DATA? SDATA";

    protected override string Abort => "ABOR;:SENS1:SWE:MODE HOLD";

    protected override string FixedType => "CW";

    protected override string FreeTrigger => "TRIG:SOUR IMM;:SENS1:SWE:TRIG:MODE CHAN";

    // The input is level-sensitive until told otherwise. An edge that comes too early must be dropped, not remembered.
    protected override string PointTrigger =>
        "TRIG:SOUR EXT;:TRIG:TYPE EDGE;:TRIG:SLOP POS;:TRIG:SCOP "
        + "CURR;:SENS1:SWE:TRIG:MODE POIN;:CONT:SIGN:TRIG:ATBA OFF;"
        + ":TRIG:CHAN1:AUX1 ON;:TRIG:CHAN1:AUX1:OUTP:INT POIN;:TRIG:CHAN1:AUX1:OUTP:POS AFT";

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
        if (Identity.Model.StartsWith("N52", StringComparison.OrdinalIgnoreCase))
        {
            await wire.SendAsync("CALC1:PAR:SEL 'M1'", cancellationToken);
        }
        else
        {
            _dataQuery = FormattableString.Invariant(
                $"CALC1:MEAS{ScpiText.Numbers((await wire.QueryAsync("SYST:MEAS:CAT? 1", cancellationToken)).Trim('"'), 1)[0]}:DATA:SDATA?"
            );
        }
    }
}
