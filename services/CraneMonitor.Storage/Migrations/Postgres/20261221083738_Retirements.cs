using Microsoft.EntityFrameworkCore.Migrations;
using Npgsql.EntityFrameworkCore.PostgreSQL.Metadata;

#nullable disable

namespace CraneMonitor.Storage.Migrations.Postgres
{
    /// <inheritdoc />
    public partial class Retirements : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "OldCopies",
                table: "ProcessReport",
                type: "text",
                nullable: true,
                collation: "C");

            migrationBuilder.AddColumn<long>(
                name: "DeletingBefore",
                table: "LedgerHead",
                type: "bigint",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "MachineRetirement",
                columns: table => new
                {
                    Id = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    Machine = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    From = table.Column<long>(type: "bigint", nullable: false),
                    By = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    Reason = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    Until = table.Column<long>(type: "bigint", nullable: true),
                    BroughtBackBy = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    BroughtBackReason = table.Column<string>(type: "text", nullable: true, collation: "C")
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_MachineRetirement", x => x.Id);
                });

            migrationBuilder.CreateIndex(
                name: "IX_MachineRetirement_Machine",
                table: "MachineRetirement",
                column: "Machine");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "MachineRetirement");

            migrationBuilder.DropColumn(
                name: "OldCopies",
                table: "ProcessReport");

            migrationBuilder.DropColumn(
                name: "DeletingBefore",
                table: "LedgerHead");
        }
    }
}
