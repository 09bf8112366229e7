using Hil.Core.Input;
using Hil.Drivers;

namespace Hil.Bench.Files;

/// <summary>One device of a bench file.</summary>
/// <param name="Options">A simulated device has no resource until the simulator has been started.</param>
/// <param name="Declaration">Where the file names it; null for a default.</param>
internal sealed record DeviceSlot(DeviceKind Kind, DeviceOptions Options, TomlValue? Declaration)
{
    private const string SimulatedMark = "simulated";

    public string Name => Options.Name;

    public string KindName => KeyOf(Kind);

    public bool IsSimulated => Options.Resource.Length == 0;

    /// <summary>Equal for slots that are one device.</summary>
    public string Address => IsSimulated ? $"{SimulatedMark}:{Name}" : Options.Resource.Trim().ToUpperInvariant();

    /// <summary>What follows <c>simulated:</c>; null for the usual twin.</summary>
    public string? Model { get; init; }

    public static string KeyOf(DeviceKind kind) => EnumWords.Of(kind);

    public static DeviceSlot Simulated(DeviceKind kind, string name) => new(kind, new DeviceOptions(name, ""), null);

    /// <summary>Null for <c>"none"</c>.</summary>
    public static DeviceSlot? Read(TomlValue value, DeviceKind kind, string name, Func<string, string> readFile)
    {
        var table = value.Content as TomlSection;
        var resource = table?.Required("resource") ?? value;
        var parts = resource.Text().Trim().Split(':', 2);
        if (parts is [var word] && word.Equals("none", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        if (!parts[0].Equals(SimulatedMark, StringComparison.OrdinalIgnoreCase))
        {
            return new DeviceSlot(kind, DeviceOptions.Read(value, name, readFile), resource);
        }

        var model = parts.ElementAtOrDefault(1)?.Trim().ToLowerInvariant();
        // A receiver is known by its identity. A controller has to be spoken to in its own protocol first.
        var options = new DeviceOptions(name, "") { Driver = kind == DeviceKind.Controller ? model : null };
        return new DeviceSlot(kind, table is null ? options : options.With(table, readFile), resource)
        {
            Model = model,
        };
    }
}
