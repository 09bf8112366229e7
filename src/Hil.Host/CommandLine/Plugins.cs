using System.CommandLine;
using System.Reflection;
using Hil.Bench.Procedures;
using Hil.Core.Input;

namespace Hil.Host.CommandLine;

/// <summary>
/// Procedures from the user's own assemblies. Only the command line can name one; no file and no request can.
/// </summary>
internal static class Plugins
{
    public static Option<string[]> Option { get; } =
        new("--plugin")
        {
            Description = "A .NET assembly with procedures of your own. May be given more than once.",
            HelpName = "FILE.dll",
            Recursive = true,
        };

    /// <summary>The commands depend on the plugins, so this option is read before all others.</summary>
    public static ProcedureRegistry Load(string[] args, ParserConfiguration configuration)
    {
        var registry = ProcedureRegistry.BuiltIn;
        if (!args.Any(argument => argument.StartsWith(Option.Name, StringComparison.Ordinal)))
        {
            return registry;
        }

        var paths = new Option<string[]>(Option.Name) { Arity = ArgumentArity.ZeroOrMore };
        var root = new Command("hil") { paths };
        root.TreatUnmatchedTokensAsErrors = false;
        return (root.Parse(args, configuration).GetValue(paths) ?? [])
            .SelectMany(Read)
            .Aggregate(registry, (all, procedure) => all.With(procedure));
    }

    private static Procedure[] Read(string path)
    {
        Procedure[] procedures;
        try
        {
            var types = Assembly
                .LoadFrom(Path.GetFullPath(path))
                .GetExportedTypes()
                .Where(type => type.IsSubclassOf(typeof(Procedure)) && !type.IsAbstract);
            procedures = [.. types.Select(Activator.CreateInstance).Cast<Procedure>()];
        }
        catch (Exception e)
            when (e
                    is IOException
                        or BadImageFormatException
                        or ArgumentException
                        or TypeLoadException
                        or MissingMethodException
                        or TargetInvocationException
            )
        {
            throw new InputException($"{path}: it cannot be used as a plugin: {e.GetBaseException().Message}", e);
        }

        if (procedures.Length == 0)
        {
            throw new InputException($"{path}: it has no public class that derives from {nameof(SurfaceProcedure)}.");
        }

        return procedures;
    }
}
