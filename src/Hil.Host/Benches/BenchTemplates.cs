namespace Hil.Host.Benches;

/// <summary>The bench files of the examples folder, which the tool carries with it.</summary>
internal static class BenchTemplates
{
    public static string[] Names { get; } = ["turntable", "switch", "power", "mixed", "factory", "hall", "ideal-hall"];

    public static string Text(string name)
    {
        using var reader = new StreamReader(
            typeof(BenchTemplates).Assembly.GetManifestResourceStream(name + ".toml")
                ?? throw new ArgumentException($"{name} is no template.", nameof(name))
        );
        return reader.ReadToEnd();
    }
}
