using System.CommandLine;
using Hil.Core.Input;
using Hil.Drivers;
using Hil.Drivers.Transports;
using Hil.Host.CommandLine;
using UnitsNet;

namespace Hil.Host.Devices;

/// <summary>The resource and the options of the commands that talk to one device.</summary>
internal sealed class DeviceArguments
{
    private readonly Argument<string> _resource = new("RESOURCE")
    {
        Description = "A VISA resource string, such as ASRL/dev/ttyACM0::INSTR or TCPIP::host::5025::SOCKET.",
    };
    private readonly Option<double?> _timeout = CheckedOption.Number(
        "--timeout",
        "SECONDS",
        "How long a reply may take. Default: 3.",
        0.001,
        3600,
        Dimension.Time
    );
    private readonly Option<int?> _baud = new("--baud")
    {
        Description = "The serial line's rate. Default: 115200.",
        HelpName = "RATE",
    };
    private readonly Option<bool> _dtr = new("--dtr")
    {
        Description = "Raise DTR, which boards with native USB wait for.",
    };
    private readonly Option<double?> _bias = CheckedOption.Number(
        "--max-bias",
        "VOLTS",
        "The highest voltage on any element. Default: the board's own limit.",
        1e-3,
        1000,
        Dimension.Voltage
    );
    private readonly Option<double?> _slew = CheckedOption.Number(
        "--max-slew",
        "VOLTS/S",
        "How fast a DAC's output may move.",
        0.1,
        1e12,
        Dimension.SlewRate
    );

    /// <param name="drivesElements">Whether the command sets elements, and so needs their safety limits.</param>
    public DeviceArguments(Command command, bool drivesElements)
    {
        command.Add(_resource);
        All = drivesElements ? [_timeout, _baud, _dtr, _bias, _slew] : [_timeout, _baud, _dtr];
        command.AddOptions(All);
    }

    public Option[] All { get; }

    public string Resource(ParseResult arguments) => arguments.GetRequiredValue(_resource);

    public DeviceOptions Options(ParseResult arguments)
    {
        var resource = arguments.GetRequiredValue(_resource);
        var options = new DeviceOptions(VisaResource.Parse(resource).Address, resource)
        {
            Logger = new Terminal(arguments),
            Drivers = HilRoot.DriversOf(arguments),
            Dtr = arguments.TrueOrNull(_dtr),
        };
        return options with
        {
            Baud = arguments.GetValue(_baud) ?? options.Baud,
            Timeout = arguments.GetValue(_timeout) is { } seconds ? TimeSpan.FromSeconds(seconds) : options.Timeout,
        };
    }

    public SafetyLimits Limits(ParseResult arguments) =>
        new()
        {
            Bias = arguments.GetValue(_bias) is { } volts ? ElectricPotential.FromVolts(volts) : null,
            Slew = arguments.GetValue(_slew) is { } slew ? ElectricPotentialChangeRate.FromVoltsPerSeconds(slew) : null,
        };
}
