using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;
using static System.FormattableString;

namespace Hil.Drivers.Receivers;

/// <summary>The commands that are special to Keysight's PNA, ENA E5080 and Streamline network analysers.</summary>
internal sealed class KeysightPna : NetworkAnalyser
{
    public KeysightPna(Connection connection, SafetyLimits limits)
        : base(connection, limits) => Channel = new KeysightPnaChannel(Options, Saved, selectsByName: IsPna);

    public override string? WhyNoLists =>
        Identity.Model.ToUpperInvariant() switch
        {
            ['M' or 'P', '9', '3', '7', _, 'A', ..] => $"the {Identity.Model} has no trigger output",
            ['M', '9', '8', ..] => "the triggers of a PXI analyser are not routed by this driver",
            _ when IsCorrected && !IsPna =>
                $"with error correction the {Identity.Model} sweeps forward and then in reverse, "
                    + "which a list cannot follow (correction = false allows lists)",
            _ => null,
        };

    protected override TemporaryChannel Channel { get; }

    protected override string AbortCommand => $"ABOR;:{Sense}:SWE:MODE HOLD";

    protected override string FixedSweepType => "CW";

    protected override string FreeRunCommand => $"TRIG:SOUR IMM;:{Sense}:SWE:TRIG:MODE CHAN";

    protected override string StartCommand => $"{Sense}:SWE:MODE SING";

    private bool IsPna => IsModel("N52");

    protected override async Task TriggerEachPointAsync(Wire wire, CancellationToken cancellationToken)
    {
        var common = CommonTriggerSettings();
        await Saved.SaveAsync(wire, common.Select(setting => setting.Header), cancellationToken).ConfigureAwait(false);
        var output = Invariant($"TRIG:CHAN{Channel.Number}:AUX1");
        var bothWaysAtEachPoint = IsCorrected ? $";:{Sense}:SWE:GEN:POIN ON" : "";
        var commonCommands = string.Join(";:", common.Select(setting => $"{setting.Header} {setting.Value}"));
        var pulseAfterEachPoint = $"{output} ON;:{output}:OUTP:INT POIN;:{output}:OUTP:POS AFT";
        var commands = $"TRIG:SOUR EXT;:{commonCommands};:{Sense}:SWE:TRIG:MODE POIN;:{pulseAfterEachPoint}";
        await wire.SendAsync(commands + bothWaysAtEachPoint, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>What a list needs of the settings that all channels share.</summary>
    private List<(string Header, string Value)> CommonTriggerSettings()
    {
        // The input is level-sensitive until told otherwise.
        List<(string, string)> settings = [("TRIG:TYPE", "EDGE"), ("TRIG:SLOP", "POS"), ("TRIG:SCOP", "CURR")];

        // An edge that comes too early must not be remembered. The E5080A lacks the setting.
        if (!IsModel("E5080A"))
        {
            settings.Add(("CONT:SIGN:TRIG:ATBA", "OFF"));
        }

        // A Streamline's rear connectors carry no trigger until they are given one.
        if (IsModel("P50") || IsModel("P93"))
        {
            settings.Add(("TRIG:ROUTE:INP", "REAR1"));
            settings.Add(("CONT:SIGN:STR:TRIG:OUTP:ROUT", "REAR2"));
            settings.Add(("CONT:SIGN:STR:TRIG:OUTP", "ON"));
        }

        return settings;
    }
}
