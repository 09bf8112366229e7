using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;
using static System.FormattableString;

namespace Hil.Drivers.Receivers;

/// <summary>The commands that are special to Rohde and Schwarz's ZNB, ZNA and ZVA network analysers.</summary>
internal sealed class RohdeSchwarzZnb : NetworkAnalyser
{
    private const string TriggerBoard = "B91";

    private bool _hasTriggerBoard;

    public RohdeSchwarzZnb(Connection connection, SafetyLimits limits)
        : base(connection, limits) => Channel = new RohdeSchwarzZnbChannel(Options, Saved, Identity.Model);

    // A ZVA has only a busy line on its user port, which this driver does not use.
    public override string? WhyNoLists
    {
        get
        {
            if (IsModel("ZVA"))
            {
                return "a ZVA has no output that pulses after each point";
            }

            return IsModel("ZNA") && !_hasTriggerBoard
                ? $"a ZNA has no trigger output without option {TriggerBoard}"
                : null;
        }
    }

    protected override TemporaryChannel Channel { get; }

    protected override string AbortCommand => "ABOR";

    // "CW" would be a time sweep here, which is only ever triggered as a whole.
    protected override string FixedSweepType => "POIN";

    protected override string FreeRunCommand => $"{Trigger}:SOUR IMM";

    protected override string StartCommand => Invariant($"INIT{Channel.Number}:IMM");

    private string Trigger => Invariant($"TRIG{Channel.Number}");

    protected override async Task RestoreAsync(Wire wire, CancellationToken cancellationToken)
    {
        if (IsModel("ZNA"))
        {
            var options = await wire.QueryAsync("*OPT?", cancellationToken).ConfigureAwait(false);
            _hasTriggerBoard = options.Contains(TriggerBoard, StringComparison.OrdinalIgnoreCase);
        }

        await base.RestoreAsync(wire, cancellationToken).ConfigureAwait(false);
    }

    protected override Task TriggerEachPointAsync(Wire wire, CancellationToken cancellationToken)
    {
        var output = Invariant($"TRIG:CHAN{Channel.Number}:AUX1");
        // A ZNA's output has no switch: choosing its interval turns it on.
        var pulse = IsModel("ZNA") ? $"{output}:STYP POS" : $"{output} ON";
        var input = $"{Trigger}:SOUR EXT;:{Trigger}:SLOP POS;:{Trigger}:LINK 'POIN'";
        return wire.SendAsync($"{input};:{pulse};:{output}:INT POIN;:{output}:POS AFT", cancellationToken);
    }
}
